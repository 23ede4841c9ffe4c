"""A cache that ends with its search. One at a module's level would keep the search, and its case, alive."""

from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any, TypeVar, cast

F = TypeVar("F", bound=Callable[..., Any])


def per_search(most: int = 2) -> Callable[[F], F]:
    """Like `lru_cache`, for a function whose first argument belongs to one search and has its `layout`."""

    def decorate(function: F) -> F:
        def cached(owner: Any, *arguments: Any) -> Any:
            memo, key = owner.layout.memo, (function, owner)
            if key not in memo:
                memo[key] = lru_cache(most)(partial(function, owner))
            return memo[key](*arguments)

        return cast(F, cached)

    return decorate
