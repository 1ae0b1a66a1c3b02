"""Pictures of meshed bodies. A solid is projected onto plain axes, since matplotlib's 3D axes hide no lines."""
