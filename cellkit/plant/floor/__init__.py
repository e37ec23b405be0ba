"""Where machines stand: lines and floors."""
