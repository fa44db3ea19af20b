import subprocess


def make_certificate(folder):
    """A self-signed certificate for 127.0.0.1, and its key."""
    folder.mkdir(parents=True, exist_ok=True)
    certificate, key = folder / "public.crt", folder / "private.key"
    request = "openssl req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=127.0.0.1"
    name = "-addext subjectAltName=IP:127.0.0.1"
    command = [*request.split(), *name.split(), "-keyout", key, "-out", certificate]
    subprocess.run(command, check=True, capture_output=True)
    return certificate, key
