"""What the server accepts. Each is far above real use; docs/install.md lists them."""

MOST_UPLOAD_BYTES = 300_000_000
# An upload travels as base64, which is a third longer.
MOST_REQUEST_BYTES = MOST_UPLOAD_BYTES * 4 // 3 + 5_000_000
MOST_API_BYTES = 50_000_000
MOST_API_ITEMS = 100_000
REQUESTS_AT_ONCE, REQUESTS_A_SECOND = 2000, 100
