"""Why a level moved, and why a security is in, out or at its weight. The figures all come from the output views."""
