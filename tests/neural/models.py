"""Tiny models of each family, trained here until they know two sentences."""

import io
import json

from tests import needs

PAIRS = [("Open the door.", "Öffnen Sie die Tür."), ("The lamp is blue.", "Die Lampe ist blau.")]
SPECIAL = ["<s>", "<pad>", "</s>", "<unk>"]
SIZES = {"d_model": 32, "encoder_layers": 1, "decoder_layers": 1, "encoder_ffn_dim": 32, "decoder_ffn_dim": 32}
SIZES |= {"encoder_attention_heads": 2, "decoder_attention_heads": 2, "dropout": 0, "attention_dropout": 0}
NO_LAYERDROP = {"encoder_layerdrop": 0, "decoder_layerdrop": 0}


def need_extra():
    for package in ("ctranslate2", "sentencepiece", "torch", "transformers"):
        needs.module(package)


def sentencepiece_model(path):
    import sentencepiece

    texts = [text for pair in PAIRS for text in pair] + ["translate English to German:"]
    written = io.BytesIO()
    sentencepiece.SentencePieceTrainer.train(
        sentence_iterator=iter(texts * 5),
        model_writer=written,
        model_type="word",
        vocab_size=60,
        hard_vocab_limit=False,
        minloglevel=2,
    )
    path.write_bytes(written.getvalue())
    processor = sentencepiece.SentencePieceProcessor(model_file=str(path))
    return [(processor.id_to_piece(number), processor.get_score(number)) for number in range(3, len(processor))]


def numbered(pieces):
    return {piece: number for number, piece in enumerate(pieces)}


def marian(folder):
    from transformers import MarianConfig, MarianMTModel, MarianTokenizer

    pieces = [piece for piece, _ in sentencepiece_model(folder / "source.spm")]
    sentencepiece_model(folder / "target.spm")
    vocabulary = numbered(["</s>", "<unk>", ">>deu<<", ">>nld<<", *pieces, "<pad>"])
    (folder / "vocab.json").write_text(json.dumps(vocabulary), encoding="utf-8")
    files = (str(folder / name) for name in ("source.spm", "target.spm", "vocab.json"))
    tokenizer = MarianTokenizer(*files, source_lang="en", target_lang="gmw")
    pad = vocabulary["<pad>"]
    marks = {"pad_token_id": pad, "decoder_start_token_id": pad, "eos_token_id": 0, "forced_eos_token_id": 0}
    model = MarianMTModel(MarianConfig(vocab_size=len(vocabulary), **marks, **SIZES))
    # Marian starts the target from a vector of zeros.
    return model, tokenizer, ">>deu<< ", lambda: model.get_input_embeddings().weight.data[pad].zero_()


def m2m(folder):
    from transformers import M2M100Config, M2M100ForConditionalGeneration, M2M100Tokenizer

    pieces = [piece for piece, _ in sentencepiece_model(folder / "sentencepiece.bpe.model")]
    (folder / "vocab.json").write_text(json.dumps(numbered(SPECIAL + pieces)), encoding="utf-8")
    files = str(folder / "vocab.json"), str(folder / "sentencepiece.bpe.model")
    tokenizer = M2M100Tokenizer(*files, src_lang="en", tgt_lang="de")
    size = max(tokenizer.lang_token_to_id.values()) + 1 + tokenizer.num_madeup_words
    return M2M100ForConditionalGeneration(M2M100Config(vocab_size=size, **SIZES, **NO_LAYERDROP)), tokenizer, "", None


def nllb(folder):
    """With tokenizer.json and no SentencePiece file, as some converted copies come."""
    from transformers import M2M100Config, M2M100ForConditionalGeneration, NllbTokenizer

    letters = sorted({letter for pair in PAIRS for letter in "".join(pair).replace(" ", "▁")})
    tokenizer = NllbTokenizer(vocab=numbered(SPECIAL + letters), merges=[], src_lang="eng_Latn", tgt_lang="deu_Latn")
    config = M2M100Config(vocab_size=len(tokenizer), **SIZES, **NO_LAYERDROP)
    return M2M100ForConditionalGeneration(config), tokenizer, "", None


def t5(folder):
    from transformers import T5Config, T5ForConditionalGeneration, T5Tokenizer

    pieces = [("<pad>", 0.0), ("</s>", 0.0), ("<unk>", 0.0), *sentencepiece_model(folder / "spiece.model")]
    tokenizer = T5Tokenizer(vocab=[*pieces, ("<extra_id_0>", 0.0)], extra_ids=1)
    sizes = {"d_model": 32, "d_kv": 16, "d_ff": 32, "num_layers": 1, "num_heads": 2, "dropout_rate": 0}
    model = T5ForConditionalGeneration(T5Config(vocab_size=len(tokenizer), decoder_start_token_id=0, **sizes))
    return model, tokenizer, "translate English to German: ", None


FAMILIES = {"marian": marian, "m2m": m2m, "nllb": nllb, "t5": t5}


def build(family, folder):
    """A Hugging Face folder. The family's own tokenizer frames the training pairs, so Phrasewell must frame alike."""
    import torch

    torch.manual_seed(0)
    torch.set_num_threads(1)
    folder.mkdir(parents=True)
    model, tokenizer, instruction, after_step = FAMILIES[family](folder)
    sources, targets = zip(*PAIRS, strict=True)
    batch = tokenizer([instruction + one for one in sources], text_target=targets, padding=True, return_tensors="pt")
    batch["labels"][batch["labels"] == tokenizer.pad_token_id] = -100
    optimiser = torch.optim.Adam(model.parameters(), 0.01)
    labels = batch["labels"].flatten()
    for _ in range(500):
        optimiser.zero_grad()
        logits = model(**batch).logits.flatten(0, 1)
        if torch.nn.functional.cross_entropy(logits, labels, reduction="none").max() < 0.08:
            break
        # Smoothed as real models are, or the runners-up of the beam all end the sentence at once.
        loss = torch.nn.functional.cross_entropy(logits, labels, label_smoothing=0.03)
        loss.backward()
        optimiser.step()
        if after_step:
            after_step()
    model.save_pretrained(folder)
    tokenizer.save_pretrained(folder)
    return folder
