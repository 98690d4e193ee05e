"""One module a question: load from the store, call the models, cache the answer."""
