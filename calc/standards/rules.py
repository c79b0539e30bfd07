"""The schema of a standard's rules.toml, which a standard file writes under [rules]."""

import msgspec


class RulesData(msgspec.Struct, frozen=True, forbid_unknown_fields=True, kw_only=True):
    pass
