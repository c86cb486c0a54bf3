"""The client's certificates, as Dask's own configuration names them."""

import os
import ssl
from pathlib import Path
from typing import Any

from distributed import Security

from capri_dist.errors import InputError

_SETTINGS = {
    "ca_file": "DASK_DISTRIBUTED__COMM__TLS__CA_FILE",
    "cert": "DASK_DISTRIBUTED__COMM__TLS__CLIENT__CERT",
    "key": "DASK_DISTRIBUTED__COMM__TLS__CLIENT__KEY",
}
_MEANINGS = {"ca_file": "CA certificate", "cert": "client certificate", "key": "client key"}


def connection_arguments(address: str) -> Any:
    """What Dask connects with. Its own errors name neither the file nor the setting."""
    try:
        security = Security()
    except (ValueError, TypeError) as error:
        raise InputError(f"Dask's settings under distributed.comm.tls: {error}.") from None
    files = security.get_tls_config_for_role("client")
    if files["ca_file"] and files["cert"]:
        _check_files({name: files[name] for name in _SETTINGS if files[name]})
    elif address.startswith("tls://"):
        unset = " and ".join(setting for name, setting in _SETTINGS.items() if not files[name])
        raise InputError(
            f"{address} needs certificates. Set {unset} to their files, or the same keys in "
            "Dask's configuration. deploy/make-certificates.sh makes them."
        )
    if security.require_encryption and not address.startswith("tls://"):
        raise InputError(
            f"Dask's configuration requires encryption, so write the scheduler's address as "
            f"tls://{address.removeprefix('tcp://')}"
        )
    return security.get_connection_args("client")


def _check_files(files: dict[str, Any]) -> None:
    if any("\n" in str(file) for file in files.values()):
        return  # Dask also takes the contents in place of a path, which must not be printed
    for name, file in files.items():
        try:
            Path(str(file)).read_bytes()
        except OSError as error:
            shown = "as set" if "PRIVATE KEY" in str(file) else file
            raise InputError(
                f"cannot read the {_MEANINGS[name]} {shown} ({_SETTINGS[name]}): "
                f"{os.strerror(error.errno or 0)}."
            ) from None
    for name in ("ca_file", "cert"):
        try:
            ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT).load_verify_locations(files[name])
        except ssl.SSLError:
            raise InputError(
                f"the {_MEANINGS[name]} {files[name]} ({_SETTINGS[name]}) holds no certificate in "
                "PEM format."
            ) from None
    key = files.get("key", files["cert"])

    def refuse_password() -> str:
        raise InputError(f"the client key {key} has a password, which Dask cannot use.")

    try:
        ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT).load_cert_chain(files["cert"], key, refuse_password)
    except ssl.SSLError:
        raise InputError(
            f"{key} is not the private key of the client certificate {files['cert']}, in PEM "
            f"format. Set {_SETTINGS['key']} to it."
        ) from None
