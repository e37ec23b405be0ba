"""What every layer shares: argument checks, wording, summaries and the progress bar."""
