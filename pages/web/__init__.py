"""The plain HTTP side of the app: guards, login and the API."""
