import { setTimeout as sleep } from 'node:timers/promises';
import type { TokenCredential } from '@azure/identity';
import type { SecretClient, SecretClientOptions } from '@azure/keyvault-secrets';
import { withDeadline } from '../../common/deadline';
import { errorCode, UserError } from '../../common/user-error';
import { type Entries, settingNamed } from '../setting-names';

/** How to reach a vault other than Azure's own. Tests must give a credential: the default one calls the cloud. */
export interface KeyVaultAccess {
  credential: TokenCredential;
  clientOptions?: SecretClientOptions;
  timeoutMs?: number;
}

const TIMEOUT_MS = 20_000;
const THROTTLE_PAUSES_MS = [250, 1000, 4000];
const REFUSED_NETWORK = /ForbiddenBy(Firewall|Connection)|Client address is not authorized/;

export async function readKeyVault(url: string, access?: KeyVaultAccess): Promise<Entries> {
  const { SecretClient } = await import('@azure/keyvault-secrets');
  const credential = access?.credential ?? new (await import('@azure/identity')).DefaultAzureCredential();
  const client = new SecretClient(url, credential, {
    ...access?.clientOptions,
    additionalPolicies: [FIREWALL_CHECK],
  });
  const timeoutMs = access?.timeoutMs ?? TIMEOUT_MS;
  const abort = new AbortController();
  try {
    return await withDeadline(
      fetchPatiently(client, abort.signal),
      timeoutMs,
      () =>
        new UserError(
          `it did not answer within ${timeoutMs / 1000} seconds; check the network and the vault's firewall`,
        ),
    );
  } catch (error) {
    throw new UserError(`cannot read the Key Vault at ${url}: ${describe(error)}`);
  } finally {
    abort.abort();
  }
}

/** The SDK retries a 429 only when it has Retry-After. */
async function fetchPatiently(client: SecretClient, signal: AbortSignal): Promise<Entries> {
  for (const pause of THROTTLE_PAUSES_MS) {
    try {
      return await fetchSettings(client, signal);
    } catch (error) {
      if (statusOf(error) !== 429) throw error;
      await sleep(pause, undefined, { signal });
    }
  }
  return fetchSettings(client, signal);
}

async function fetchSettings(client: SecretClient, abortSignal: AbortSignal): Promise<Entries> {
  const entries: Entries = [];
  for await (const { name, enabled } of client.listPropertiesOfSecrets({ abortSignal })) {
    if (enabled === false || !settingNamed(name)) continue;
    const { value = '' } = await client.getSecret(name, { abortSignal });
    entries.push([name, value]);
  }
  return entries;
}

function statusOf(error: unknown): number | undefined {
  return (error as { statusCode?: number }).statusCode;
}

/**
 * The inner code of a 403 shows whether a firewall or a missing role is the cause. The SDK drops that code when it
 * lists secrets.
 */
const FIREWALL_CHECK: NonNullable<SecretClientOptions['additionalPolicies']>[number] = {
  position: 'perCall',
  policy: {
    name: 'firewallCheck',
    async sendRequest(request, next) {
      const response = await next(request);
      if (response.status !== 403 || !REFUSED_NETWORK.test(response.bodyAsText ?? '')) return response;
      throw new UserError(
        "its firewall does not let this machine in (403); allow this address or network in the vault's networking settings, or use its private endpoint",
      );
    },
  },
};

// Azure's own messages name the caller, often by e-mail address, so they are not passed on.
function describe(error: unknown): string {
  if (error instanceof UserError) return error.message;
  const status = statusOf(error);
  if (status === 401) return 'it did not accept the credential (401); sign in to the tenant of the vault';
  if (status === 403)
    return 'access is forbidden (403); give this identity the role "Key Vault Secrets User"';
  if (status === 429) return 'it keeps answering "too many requests" (429); try again later';
  if (status) return `it answered with status ${status}`;
  const name = error instanceof Error ? error.name : 'an unknown error';
  if (/Authentication|Credential/.test(name))
    return 'no Azure credential works; run "az login", or assign a managed identity';
  return `it cannot be reached (${errorCode(error) ?? name}); check its name and the network`;
}
