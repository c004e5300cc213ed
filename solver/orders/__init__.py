"""The order book: the sequence of the orders, a plan for each, and the overtime on each date."""

from solver.orders.book import BookedOrder, Booking, OrderBook
from solver.orders.book_events import events_to_accept, events_to_requeue, events_to_start
from solver.orders.order_lists import events_to_merge, load_case, load_files, merged_list
from solver.orders.rush_order import Reply, Way, can_we_take
from solver.orders.sequencing import DEFAULT_TIME_LIMIT, accepted_book, better_books, brought_up_to_date, sequence
from solver.orders.words import book_text, finish_text, hours_text, lateness, offer_text, order_name, order_names
