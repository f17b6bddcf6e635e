"""Translation engines on servers. Each is off until the project turns it on."""
