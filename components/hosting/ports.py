"""Take a port, or say in one line why it cannot be had."""

import errno
import socket

from tuning import StudyError

# Winsock has its own numbers, which os.strerror does not know.
IN_USE = (errno.EADDRINUSE, 10048)
FORBIDDEN = (errno.EACCES, 10013)
NOT_OURS = (errno.EADDRNOTAVAIL, 10049)


def listening(host: str, port: int) -> socket.socket:
    """Return a listening socket that shares its port with no other."""
    where = f"cannot serve on {host}:{port}"
    if not 0 <= port <= 65535:
        raise StudyError("a port is a number from 0 to 65535", where)
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family)
    except OSError as error:
        raise StudyError(_cause(error), where) from None


def _cause(error: OSError) -> str:
    if error.errno in IN_USE:
        return "the port is already in use. Stop what is using it, or choose another port."
    if error.errno in FORBIDDEN:
        return "the port is reserved, or held by another program. Choose another port."
    if error.errno in NOT_OURS:
        return "that is not an address of this machine. Choose another host."
    return error.strerror or str(error)
