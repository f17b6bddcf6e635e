PLAIN = {
    "link": 0.0,
    "length": -2.5,
    "size": 0.3,
    "words anywhere": 0.1,
    "words in place": 0.3,
    "words expected": 0.3,
    "joins on both sides": 0.0,
    "same mark": 0.5,
    "full joins": -2.0,
    "weak joins": -1.0,
    "bare joins": -2.0,
    "gap": -1.0,
    "gap size": -0.3,
    "bare gap": 0.5,
    "wordless gap": 0.5,
    "opening": -2.0,
}
EMBEDDED = PLAIN
