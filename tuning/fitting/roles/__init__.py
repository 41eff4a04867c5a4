"""Which signal is what, by its name and by how it behaves. In doubt, the user is asked."""

from tuning.fitting.roles.derived import is_formula, share_noise
from tuning.fitting.roles.hints import MAX_MODES, WhichColumnError
from tuning.fitting.roles.recording import Recording, assign_roles, never_moves
from tuning.fitting.roles.responses import LEAST_ROWS
