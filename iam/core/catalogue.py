"""Components by name. A module is imported only when one of its components is asked for."""

from collections.abc import Iterator, Mapping
from importlib import import_module
from typing import Generic, TypeVar

from iam.core.component import Component
from iam.core.errors import unknown

C = TypeVar("C", bound=Component)


class Catalogue(Generic[C]):
    """`modules` maps each module of `package` to the names of the components that it defines."""

    def __init__(
        self,
        kind: str,
        package: str,
        modules: Mapping[str, str],
        aliases: Mapping[str, str] | None = None,
    ) -> None:
        self.kind, self.aliases = kind, aliases or {}
        self._modules = {
            name: f"{package}.{module}"
            for module, names in modules.items()
            for name in names.split()
        }

    def __iter__(self) -> Iterator[str]:
        return iter(self._modules)

    def __contains__(self, name: object) -> bool:
        return self._key(name) in self._modules

    def __getitem__(self, name: str | type[C]) -> type[C]:
        """The component of that name, in any letter case. A component class stands for itself."""
        if isinstance(name, type):
            return name
        if name not in self:
            raise unknown(self.kind, name, [*self.aliases, *self], "`iam list` shows them all.")
        key = self._key(name)
        defined = vars(import_module(self._modules[key]))
        components: list[type[C]] = [*defined.values(), *defined.get("VARIANTS", ())]
        return next(c for c in components if isinstance(c, type) and vars(c).get("name") == key)

    def _key(self, name: object) -> str:
        key = str(name).strip().lower()
        return self.aliases.get(key, key)
