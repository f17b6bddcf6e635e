"""`corpus`: align words and sentences, and select from a corpus. Harvesting registers its own commands here."""

import argparse
import importlib
import importlib.util
import math
import sys
from pathlib import Path

from engine.align.priors import Prior
from engine.base.errors import PhrasewellError
from engine.cli.arguments import Subparsers
from engine.cli.output import counted, print_json, progress_bar, say, warn
from engine.corpus.selection.methods import Method


def register(subparsers: Subparsers) -> None:
    summary = "Align, harvest, filter and select bilingual text"
    parser = subparsers.add_parser("corpus", help=summary, description=summary)
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    _register_words(commands)
    _register_sentences(commands)
    _register_select(commands)
    if importlib.util.find_spec("engine.cli.harvest"):
        importlib.import_module("engine.cli.harvest").register(commands)


def _command(commands: Subparsers, name: str, summary: str) -> argparse.ArgumentParser:
    parser: argparse.ArgumentParser = commands.add_parser(name, help=summary, description=summary)
    parser.add_argument("--source", required=True, metavar="LANG", help="the source language, such as en")
    parser.add_argument("--target", required=True, metavar="LANG", help="the target language, such as de")
    parser.add_argument("--encoding", default="", help="the input's encoding, if it is guessed wrongly")
    return parser


def _languages(options: argparse.Namespace) -> tuple[str, str]:
    from engine.text.languages import normalise

    return normalise(options.source), normalise(options.target)


def _register_words(commands: Subparsers) -> None:
    parser = _command(commands, "words", "Print the word links of each pair, source first and from 0: 0-0 1-2")
    parser.add_argument("bitext", type=Path, metavar="BITEXT")
    parser.add_argument("--tokenized", action="store_true", help="split on spaces only")
    parser.add_argument("--glossary", type=Path, metavar="FILE", help="terms whose words should be linked")
    parser.add_argument(
        "--without", type=_priors, default=(), metavar="LIST", help=f"priors to switch off: {','.join(Prior)}"
    )
    parser.add_argument("--json", action="store_true", help="print the tokens too, and whether the pair is doubtful")
    parser.set_defaults(handler=_words)


def _priors(names: str) -> list[Prior]:
    try:
        return [Prior(name.strip()) for name in names.split(",") if name.strip()]
    except ValueError:
        raise argparse.ArgumentTypeError(f"choose from {', '.join(Prior)}") from None


def _words(options: argparse.Namespace) -> None:
    from engine.align.aligner import LONGEST, train_aligner
    from engine.align.corpus import Side
    from engine.formats.bitext import read_bitext
    from engine.formats.glossaries import read_glossary
    from engine.records import TermRule
    from engine.text.tokens import words

    languages = _languages(options)
    split = _split_on_spaces if options.tokenized else words
    glossary = read_glossary(options.glossary, *languages, warn) if options.glossary else ()
    usable = [term for term in glossary if term.rule is not TermRule.FORBIDDEN]
    # Nobody knows how the text was tokenized, so its terms are looked for in both ways.
    terms = [(cut(term.source), cut(term.target)) for term in usable for cut in {split, words}]
    with progress_bar() as progress:
        entries = read_bitext(options.bitext, *languages, warn, progress, options.encoding, keep_empty=True)
        pairs = [(entry.source.plain, entry.target.plain) for entry in entries]
        source, target = (Side.of((split(pair[side]) for pair in pairs), languages[side]) for side in (0, 1))
        _, links = train_aligner(source, target, terms, progress, options.without)
    if too_long := int(((source.lengths > LONGEST) | (target.lengths > LONGEST)).sum()):
        warn(f"{options.bitext.name}: no links for {counted(too_long, 'pair')} of more than {LONGEST} tokens.")
    for number, (pair, doubtful) in enumerate(zip(pairs, links.doubtful().tolist(), strict=True)):
        found = links.of(number)
        if options.json:
            print_json({"source": split(pair[0]), "target": split(pair[1]), "links": found, "doubtful": doubtful})
        else:
            print(" ".join([f"{i}-{j}" for i, j in found]))


def _split_on_spaces(text: str) -> list[str]:
    """A no-break space, as in French numbers, stays inside its token."""
    return [token for token in text.split(" ") if token]


def _register_sentences(commands: Subparsers) -> None:
    parser = _command(commands, "sentences", "Align the sentences of a text and its translation")
    parser.add_argument("source_file", type=Path, metavar="SOURCE_FILE")
    parser.add_argument("target_file", type=Path, metavar="TARGET_FILE")
    parser.add_argument("--project", type=Path, help="use the words of this project's memory and glossary")
    parser.add_argument(
        "--lines",
        action="store_true",
        help="the files have a sentence a line; print line numbers from 0, not the pairs of sentences",
    )
    parser.add_argument(
        "--embeddings",
        action=argparse.BooleanOptionalAction,
        help="also compare meanings, with the neural extra (default: once its model is downloaded, for short texts)",
    )
    parser.add_argument("--json", action="store_true", help="print each link with its text and its confidence")
    parser.set_defaults(handler=_sentences)


def _sentences(options: argparse.Namespace) -> None:
    from engine.cli.corpus_sentences import align_files

    align_files(options, _languages(options))


def _register_select(commands: Subparsers) -> None:
    parser = _command(commands, "select", "Keep the most useful share of a corpus")
    parser.add_argument("bitext", type=Path, metavar="BITEXT")
    parser.add_argument("--ratio", type=_ratio, required=True, metavar="R", help="the share to keep, such as 0.5")
    parser.add_argument("--method", choices=list(map(str, Method)), default=Method.GRAPH, help="default: graph")
    parser.add_argument("--output", type=Path, required=True, metavar="FILE", help="BITEXT, gzipped if it ends in .gz")
    parser.set_defaults(handler=_select)


def _ratio(text: str) -> float:
    try:
        ratio = float(text)
    except ValueError:
        ratio = math.nan
    if not 0 < ratio <= 1:
        raise argparse.ArgumentTypeError(f"“{text}” is not a number above 0 and up to 1, such as 0.5")
    return ratio


def _select(options: argparse.Namespace) -> None:
    from engine.corpus.selection.selector import select_pairs
    from engine.formats.bitext import read_bitext, write_bitext
    from engine.records import Entry
    from engine.text.tagged import Text

    languages = _languages(options)
    if options.output.is_dir():
        raise PhrasewellError(f"{options.output}: is a folder. Name a file for --output.")
    if options.output.exists() and options.bitext.exists() and options.output.samefile(options.bitext):
        raise PhrasewellError(f"{options.output}: is the corpus itself, whose other pairs would be lost. Name another.")
    documents, pairs = [], []
    with progress_bar() as progress:
        for entry in read_bitext(options.bitext, *languages, warn, progress, options.encoding):
            documents.append(sys.intern(entry.document))
            pairs.append((entry.source.plain, entry.target.plain))
        kept = select_pairs(pairs, languages, options.ratio, Method(options.method), progress)
    write_bitext(options.output, (Entry(Text.of(pairs[n][0]), Text.of(pairs[n][1]), documents[n]) for n in kept))
    say(f"Kept {len(kept):,} of {counted(len(pairs), 'pair')} in {options.output}.")
