"""The weights of web mining, in log odds. `python -m benchmarks.web_weights` fits them."""

WEIGHTS = {
    # A sighting. The paper's 1 / distance is a weight of -1 on the logarithm.
    "distance": -0.7,
    "cuts_word": -2.6,  # the phrase is a piece of a longer word there
    "not_a_gloss": -1.3,  # only where the languages share a script
    # What links it to the phrase.
    "bracket": 3.8,
    "separator": -0.7,
    "space": -1.3,
    "comma": 1.4,  # inside brackets
    "line": -0.4,
    "cued": 4.0,  # "engl.", "的英文是"
    "entry": 4.0,  # the two stand alone, as in a word list
    "closed": 1.1,  # a mark ends the second of the two
    "between": -1.0,  # other words stand between them
    # How the words that cling to it agree with those that cling to the phrase.
    "detached": -1.5,
    "right_mismatch": -1.4,
    "right_cut": 1.0,
    "left_in_text": -0.9,
    "left_in_gloss": -1.9,
    "left_in_both": 0.9,
    "splits_word": -0.5,
    # A candidate.
    "sightings": -0.3,
    "pages": 1.2,
    "sites": 0.5,
    "too_long": -1.9,
    "too_short": -2.9,
    "word_count": -2.3,
    "function_words": -0.4,
    "code": -3.1,
    "acronym": -2.3,
    "stuck": -0.6,  # the same word always clings to it
    "known_share": 2.1,  # of its words, by the memory's lexicon
    "known_mass": 1.4,
    # "None of these".
    "none": 0.6,
    "none_occurrences": 0.3,
    "none_known": 1.4,  # the memory knows the phrase's words
    "none_short": 0.2,  # these two only for the unchosen phrases of a segment
    "none_common": 1.0,
}
