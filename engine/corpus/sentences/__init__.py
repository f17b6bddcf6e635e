"""Sentence alignment by lengths, marks, a bootstrapped dictionary and, where there are any, embeddings."""
