"""Building blocks that pages share. They hold no callbacks."""
