#!/bin/sh
# Makes a certificate authority for one cluster, and a certificate for each of Dask's three roles.
# Usage: make-certificates.sh FOLDER [DAYS]
set -eu

folder=${1:?"usage: make-certificates.sh FOLDER [DAYS]"}
days=${2:-365}
case $days in '' | *[!0-9]*)
    echo "DAYS must be a whole number, not '$days'." >&2
    exit 2
    ;;
esac
if [ -e "$folder" ]; then
    echo "$folder exists. Name a new folder, so that no key is lost." >&2
    exit 2
fi

umask 077
mkdir -p "$folder"
cd "$folder"
printf '%s\n' '[req]' 'distinguished_name = name' '[name]' \
    '[ca]' 'basicConstraints = critical, CA:TRUE' 'keyUsage = critical, keyCertSign' \
    '[member]' 'basicConstraints = CA:FALSE' 'extendedKeyUsage = serverAuth, clientAuth' >openssl.cnf

for name in ca scheduler worker client; do
    openssl ecparam -name prime256v1 -genkey -noout -out $name.key
done
openssl req -config openssl.cnf -new -x509 -extensions ca -key ca.key -days "$days" \
    -subj "/CN=capri-dist CA $(openssl rand -hex 4)" -out ca.pem
for role in scheduler worker client; do
    openssl req -config openssl.cnf -new -key $role.key -subj "/CN=capri-dist $role" |
        openssl x509 -req -CA ca.pem -CAkey ca.key -set_serial "0x$(openssl rand -hex 16)" \
            -days "$days" -extfile openssl.cnf -extensions member -out $role.pem 2>/dev/null
done
openssl verify -CAfile ca.pem scheduler.pem worker.pem client.pem >/dev/null
# Without the authority's key, nobody can admit a further machine. To renew, run this again.
rm ca.key openssl.cnf

here=$(pwd | sed "s/'/''/g")
cat >dask.yaml <<YAML
distributed:
  comm:
    require-encryption: true
    tls:
      ca-file: '$here/ca.pem'
      scheduler: {cert: '$here/scheduler.pem', key: '$here/scheduler.key'}
      worker: {cert: '$here/worker.pem', key: '$here/worker.key'}
      client: {cert: '$here/client.pem', key: '$here/client.key'}
  # Dask's HTTP servers have neither TLS nor a login, so they serve nothing but a health check.
  scheduler:
    http: {routes: [distributed.http.health]}
  worker:
    http: {routes: [distributed.http.health]}
    profile: {enabled: false}  # it keeps about 1 MB for each member of an ensemble
YAML
echo "Made certificates for $days days. To use them: export DASK_CONFIG=\"$(pwd)/dask.yaml\""
