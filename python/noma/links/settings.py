# SPDX-License-Identifier: GPL-3.0-or-later
"""What a system reads from its scenario."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from ..codes import Code, parse_code
from ..ldpc.files import code_from_bytes, split_name
from ..ofdm import Profile, load_profile
from ..ofdm.profile_files import profile_from_bytes


@dataclass(frozen=True)
class Settings:
    """A system's name, a value for each of its keys, and the files that those name."""

    system_name: str
    values: Mapping[str, Any]
    files: Mapping[str, bytes] = field(default_factory=dict, repr=False)

    def __getitem__(self, key: str) -> Any:
        return self.values[key]

    def code_of(self, user: int) -> Code | None:
        name = self.values.get(f"code{user}") or self["code"]
        if name in self._codes:
            return self._codes[name]
        file, choices = split_name(name, self.files.__contains__)
        if file in self.files:
            code: Code | None = code_from_bytes(self.files[file], name, choices)
        else:
            code = parse_code(name)
        self._codes[name] = code
        return code

    def profile(self) -> Profile | None:
        """Return the power-delay profile, or None for flat fading."""
        name = self.values.get("profile", "flat")
        if name == "flat":
            return None
        file, choices = split_name(name, self.files.__contains__)
        if file in self.files:
            return profile_from_bytes(self.files[file], name, choices, self["delay_spread_ns"])
        return load_profile(name, self["delay_spread_ns"])

    @cached_property
    def _codes(self) -> dict[str, Code | None]:
        return {}
