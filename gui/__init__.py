"""The Qt editor: it shows state and sends commands."""
