"""The JSON documents: marshmallow schemas that validate them and describe them in OpenAPI."""
