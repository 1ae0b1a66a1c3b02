"""The nested sets C(τ), of which a band is one."""
