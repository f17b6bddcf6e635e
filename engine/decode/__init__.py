"""Chart search over options, N-best lists, features and weight tuning."""
