"""Train or load the models of a project, and answer with them."""
