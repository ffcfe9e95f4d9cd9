import { existsSync } from 'node:fs';
import { Site } from '../support/site';
import { startKeyVault } from './key-vault-server';

let site: Site;
let vault: Awaited<ReturnType<typeof startKeyVault>>;
beforeEach(async () => {
  vault = await startKeyVault({
    'Another-Program': 'not ours',
    'LOG-LEVEL': null,
    'ConnectionStrings--Default': 'Data Source=from-vault.db',
    'title-min-length': '3',
  });
  site = new Site({ PORT: '0', KEY_VAULT_URL: vault.url });
});

const start = (more = {}) => site.start({}, { keyVault: { ...vault.access, ...more } });

it('fetches, once, the enabled secrets that mean something here, past empty pages', async () => {
  const api = await start();
  expect((await api.createEvent({ title: 'abc' })).id).toBe(1);
  expect(existsSync(site.path('from-vault.db'))).toBe(true);
  expect(vault.fetched).toEqual(['ConnectionStrings--Default', 'title-min-length']);
});

it.each([{ 'retry-after': '0' }, undefined])(
  'tries again after a 429 with the headers %j',
  async (headers) => {
    vault.mishaps.push({ status: 429, headers }, { status: 429, headers });
    expect((await site.settings({}, { keyVault: vault.access })).TITLE_MIN_LENGTH).toBe(3);
  },
);

it.each([
  ['forbids', () => vault.mishaps.push({ status: 403 }), /forbidden \(403\).*Key Vault Secrets User/],
  ['has a firewall', () => vault.mishaps.push({ status: 403, code: 'ForbiddenByFirewall' }), /its firewall/],
  [
    'is private',
    () => vault.mishaps.push({ status: 403, code: 'ForbiddenByConnection' }),
    /private endpoint/,
  ],
  ['is silent', () => vault.mishaps.push('silence'), /did not answer within 2 seconds/],
  ['is gone', () => vault.stop(), /cannot be reached \(ECONNREFUSED\)/],
])(
  'stops the start with the cause, and opens no other database, when the vault %s',
  async (_what, mishap, cause) => {
    mishap();
    const { message } = await start({ timeoutMs: 2000 }).catch((error) => error);
    expect(message).toMatch(cause);
    expect(message).not.toContain('sam@');
    expect(existsSync(site.path('data'))).toBe(false);
  },
);

it.each(['KEY_VAULT_NAME', 'KeyVaultName'])('finds the vault of %s at Azure', async (name) => {
  const httpClient = { sendRequest: jest.fn().mockRejectedValue(new Error('the test has no network')) };
  const keyVault = { credential: vault.access.credential, clientOptions: { httpClient } };
  await expect(new Site({ [name]: 'my-vault' }).settings({}, { keyVault })).rejects.toThrow(
    'cannot read the Key Vault',
  );
  expect(httpClient.sendRequest.mock.calls[0][0].url).toMatch('https://my-vault.vault.azure.net/secrets');
});
