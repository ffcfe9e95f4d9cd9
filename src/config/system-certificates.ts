import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { rootCertificates } from 'node:tls';

/** Where Debian, Red Hat, SUSE, and Alpine or macOS keep OpenSSL's authorities. */
const BUNDLES = [
  '/etc/ssl/certs/ca-certificates.crt',
  '/etc/pki/tls/certs/ca-bundle.crt',
  '/etc/ssl/ca-bundle.pem',
  '/etc/ssl/cert.pem',
];
const HASHED_NAME = /^[\da-f]{8}\.\d+$/;

/**
 * The system's certificate authorities, for `sslrootcert=system`.
 * If the system has no bundle, Node's own are used.
 */
export function systemCertificates(): string[] {
  const { SSL_CERT_FILE, SSL_CERT_DIR = '', NODE_EXTRA_CA_CERTS } = process.env;
  const bundle = SSL_CERT_FILE || BUNDLES.find(existsSync);
  const hashed = SSL_CERT_DIR.split(delimiter)
    .filter(existsSync)
    .flatMap((folder) =>
      readdirSync(folder)
        .filter((name) => HASHED_NAME.test(name))
        .map((name) => join(folder, name)),
    );
  const files = [bundle, NODE_EXTRA_CA_CERTS, ...hashed].flatMap((file) =>
    file && existsSync(file) ? [readFileSync(file, 'utf8')] : [],
  );
  return bundle ? files : [...rootCertificates, ...files];
}
