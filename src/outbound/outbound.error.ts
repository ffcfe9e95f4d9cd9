import { errorCode, UserError } from '../common/user-error';

/** Why a request got no answer. The message never holds the URL, which may be a secret. */
export class OutboundError extends UserError {}

const PROBLEMS: Record<string, string> = {
  ENOTFOUND: 'the host name is not known',
  EAI_AGAIN: 'the host name could not be looked up',
  ECONNREFUSED: 'the server refused the connection',
  ECONNRESET: 'the server closed the connection before its answer was whole',
  EHOSTUNREACH: 'the server cannot be reached',
  ENETUNREACH: 'the server cannot be reached',
  ETIMEDOUT: 'the server cannot be reached',
};

/** Uses only the error's code, because Node's messages name the host. */
export function explainFailure(error: unknown): OutboundError {
  if (error instanceof OutboundError) return error;
  const code = errorCode(error) ?? 'an unknown error';
  if (/CERT|SIGNATURE/.test(code))
    return new OutboundError(`the server's certificate is not valid (${code})`);
  if (/^(?:Z_|ERR__ERROR)/.test(code)) return new OutboundError('the compressed answer is damaged');
  return new OutboundError(PROBLEMS[code] ?? `the request failed with ${code}`);
}
