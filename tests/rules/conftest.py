from packs.conftest import run, site_packages

__all__ = ["run", "site_packages"]
