"""What the service's child processes do. Each function takes the open log first, and may run a site's plugins."""
