"""The order book: the sequence of the orders, a plan for each, and the overtime on each date."""

from solver.orders.book import BookedOrder, Booking, OrderBook
from solver.orders.rush_order import Reply, Way, can_we_take
from solver.orders.sequencing import DEFAULT_TIME_LIMIT, accepted_book, better_books, brought_up_to_date, sequence
from solver.orders.words import book_text, finish_text, hours_text, lateness, offer_text, order_name, order_names
