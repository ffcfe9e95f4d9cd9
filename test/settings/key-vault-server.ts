import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { onCleanup } from '../support/cleanup';

const TOKEN = 'token-of-the-test';

/** Answers on loopback as Azure Key Vault does. A secret whose value is null is disabled. */
export async function startKeyVault(secrets: Record<string, string | null>) {
  const fetched: string[] = [];
  /** Each request that has a token takes the first of these in place of its answer. */
  const mishaps: ('silence' | { status: number; headers?: Record<string, string>; code?: string })[] = [];

  const server = createServer((request, response) => {
    const answer = (status, body, headers = {}) =>
      response
        .writeHead(status, { 'content-type': 'application/json', ...headers })
        .end(JSON.stringify(body));
    if (request.headers.authorization !== `Bearer ${TOKEN}`)
      return answer(
        401,
        {},
        { 'www-authenticate': `Bearer authorization="${url}/tenant", resource="${url}"` },
      );

    const mishap = mishaps.shift();
    if (mishap === 'silence') return;
    if (mishap)
      return answer(
        mishap.status,
        { error: { message: 'sam@example.com may not', innererror: { code: mishap.code } } },
        mishap.headers,
      );

    const { pathname, searchParams } = new URL(request.url as string, url);
    const name = /^\/secrets\/(.+)\/$/.exec(pathname)?.[1];
    if (name) {
      fetched.push(name);
      return secrets[name] === null
        ? answer(403, {})
        : answer(200, { id: `${url}/secrets/${name}/1`, value: secrets[name], attributes: {} });
    }
    // An empty page stands before each secret.
    const pages = Object.entries(secrets).flatMap(([name, value]) => [
      [],
      [{ id: `${url}/secrets/${name}`, attributes: { enabled: value !== null } }],
    ]);
    const page = Number(searchParams.get('page'));
    return answer(200, {
      value: pages[page] ?? [],
      nextLink: page + 1 < pages.length ? `${url}/secrets?page=${page + 1}` : null,
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const stop = () => server.close().closeAllConnections();
  onCleanup(stop);

  const access = {
    credential: { getToken: async () => ({ token: TOKEN, expiresOnTimestamp: Date.now() + 3_600_000 }) },
    clientOptions: {
      disableChallengeResourceVerification: true,
      allowInsecureConnection: true,
      retryOptions: { retryDelayInMs: 10 },
    },
  };
  return { url, access, fetched, mishaps, stop };
}
