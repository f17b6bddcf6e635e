"""The weights of web mining, in log odds. `python -m benchmarks.web_weights` fits them."""

WEIGHTS = {
    # A sighting. The paper's 1 / distance is a weight of -1 on the logarithm.
    "distance": -0.6,
    "cuts_word": -1.0,  # the phrase is a piece of a longer word there
    "source_language": -1.3,  # in a shared script, the run looks like the source language
    # What links it to the phrase.
    "bracket": 3.9,
    "separator": -0.2,
    "space": 0.5,
    "comma": 2.6,  # inside brackets
    "line": 0.6,
    "cued": 4.0,  # "engl.", "的英文是"
    "entry": 4.0,  # the two stand alone, as in a word list
    "closed": 0.6,  # a mark ends the second of the two
    "between": -0.8,  # other words stand between them
    # How the words that cling to it agree with those that cling to the phrase.
    "detached": -1.5,
    "right_mismatch": -1.0,
    "right_cut": 1.2,
    "left_in_text": -0.9,
    "left_in_gloss": -0.8,
    "left_in_both": 1.1,
    "splits_word": -0.8,
    # A candidate.
    "sightings": -0.5,
    "pages": 1.1,
    "sites": 0.5,
    "too_long": -2.0,
    "too_short": -0.8,
    "word_count": -1.7,
    "function_words": -0.1,
    "code": -3.8,
    "acronym": -1.5,
    "stuck": -0.8,  # the same word always clings to it
    "known_share": 1.2,  # of its words, by the memory's lexicon
    "known_mass": 2.2,
    # "None of these".
    "none": 1.3,
    "none_occurrences": 0.2,
    "none_known": 1.5,  # the memory knows the phrase's words
    "none_unasked": -1.8,  # the phrase is any part of a sentence
    "none_short": 0.5,
    "none_common": 0.8,
}
