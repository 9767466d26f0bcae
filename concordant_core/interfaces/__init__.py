"""What plugins are written against: one module for each kind of backend, and the hook."""

from concordant_core._config.hooks import API_VERSION, KINDS, Backend, hookimpl

__all__ = ["API_VERSION", "KINDS", "Backend", "hookimpl"]
