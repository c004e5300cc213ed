"""The pages, and the Dash application that draws them."""
