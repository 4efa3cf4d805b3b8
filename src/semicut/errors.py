"""The errors that name a user's mistake or an honest failure, as opposed to a bug."""


class InputError(ValueError):
    """A graph, file or option cannot be used as given. Commands exit with status 2."""


class InfeasibleError(ValueError):
    """No partition that meets the balance was found. Commands exit with status 1."""


class CertificateError(ValueError):
    """A certificate is damaged or belongs to another graph. Commands exit with status 1."""


class UnknownSettingError(InputError):
    """A method was given a setting that it does not have."""

    def __init__(self, message: str, setting: str = "") -> None:
        super().__init__(message)
        self.setting = setting
