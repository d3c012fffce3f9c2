"""Forms for the calculation pages. They only gather text: the query's model validates it."""
