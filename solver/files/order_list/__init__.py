"""Lists of orders, as an ERP exports them."""
