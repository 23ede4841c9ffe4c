from packs.conftest import run

__all__ = ["run"]
