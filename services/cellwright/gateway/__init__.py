"""The HTTP gateway: a blueprint for each resource."""
