"""OpenStreetMap's words for who may enter, which other sources borrow."""

NOT_PUBLIC = frozenset(
    {"no", "private", "employees", "staff", "permit", "residents", "restricted"}
    | {"delivery", "emergency", "military", "agricultural", "forestry"}
)
PUBLIC = frozenset(
    {"yes", "public", "designated", "official", "permissive", "customers", "destination"}
    | {"visitors", "discouraged", "use_sidepath", "unknown"}
)
