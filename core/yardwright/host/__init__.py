"""The plugin host: the hooks, loading and vetting plugins, the registry, and asking a plugin."""
