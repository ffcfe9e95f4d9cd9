/**
 * What a failure is about:
 * - `mail`: the recipient, so this mail can never be sent.
 * - `refused`: this mail or the whole account. The answer does not say which.
 * - `quota`: the account has used up its provider's allowance.
 * - `later`: this mail, for now.
 * - `server`: all mail, for now.
 */
export type FailureScope = 'mail' | 'refused' | 'quota' | 'later' | 'server';

/** The message holds only codes, because a server's own words often repeat the address. */
export class MailError extends Error {
  constructor(
    message: string,
    readonly scope: FailureScope,
    /** What an operator should change. */
    readonly advice: string,
  ) {
    super(message);
  }
}

/** An error as nodemailer throws it. */
export type SmtpFailure = Error & {
  code?: string;
  command?: string;
  responseCode?: number;
  response?: string;
};

/** The server is closing, or wants a password. It may say so at any step. */
const ABOUT_SERVER = [421, 530];
/** The enhanced status code of RFC 3463, which follows the reply code. */
const STATUS = /^\d{3}[ -]+#?([245]\.\d{1,3}\.\d{1,3})(?![\d.])/;
const BAD_RECIPIENT = /^5\.1\.([1-6]|10)$/;
/** The mailbox is disabled or full. After DATA, Microsoft 365 uses these codes for the sender's own mailbox. */
const BAD_MAILBOX = /^5\.2\.[12]$/;

export function explainFailure(failure: SmtpFailure): MailError {
  const { code = '', command, responseCode } = failure;
  if (responseCode && !ABOUT_SERVER.includes(responseCode) && (command === 'RCPT TO' || command === 'DATA'))
    return explainAnswer(failure, responseCode);
  const [problem, advice] = problemOfServer(failure);
  return new MailError(`the mail server ${problem} (${responseCode ?? code})`, 'server', advice);
}

function explainAnswer({ command, response = '' }: SmtpFailure, responseCode: number): MailError {
  const status = STATUS.exec(response)?.[1] ?? '';
  const message = `the mail server answered ${responseCode} ${status}`.trim();
  if (responseCode < 500)
    return new MailError(message, 'later', 'The refusal is temporary, so try again later.');
  if (BAD_RECIPIENT.test(status) || (command === 'RCPT TO' && BAD_MAILBOX.test(status)))
    return new MailError(message, 'mail', "Check the recipient's address, or try another.");
  // These are the daily limits of Gmail and of Microsoft 365.
  if (status === '5.4.5' || response.includes('SubmissionQuotaExceeded'))
    return new MailError(message, 'quota', "Wait for the provider's limit to pass, and lower MAIL_PER_HOUR.");
  return new MailError(
    message,
    'refused',
    'Check that the provider has verified MAIL_FROM, and that the user of SMTP_URL may send from it to any address.',
  );
}

function problemOfServer({
  code,
  command,
  responseCode,
  message,
}: SmtpFailure): [problem: string, advice: string] {
  if (code === 'EAUTH' || responseCode === 530)
    return [
      'does not take the user and password of SMTP_URL',
      'Put both into SMTP_URL. Some providers need an app password, or special SMTP credentials.',
    ];
  if (command === 'MAIL FROM' && responseCode !== 421)
    return [
      'does not take mail from MAIL_FROM',
      'Set MAIL_FROM to an address that the provider has verified.',
    ];
  if (!responseCode && /certificate/i.test(message))
    return [
      'has a certificate that is not valid',
      "Use the certificate's host name in SMTP_URL, or name a private authority in NODE_EXTRA_CA_CERTS.",
    ];
  if (!responseCode && /wrong version number/.test(message))
    return ['needs smtp:// on this port', 'Start SMTP_URL with smtp://, or use port 465.'];
  if (code === 'ETLS') return ['does not offer TLS', 'Use port 587 with smtp://, or port 465 with smtps://.'];
  if (code === 'EABORT') return ['had not confirmed when the service stopped', 'Try again.'];
  if (code === 'EDNS') return ['has a host name that is not known', 'Correct the host in SMTP_URL.'];
  if (responseCode)
    return ['takes no mail', "Try again later, or ask the provider about the server's answer."];
  return [
    code === 'ETIMEDOUT' ? 'did not answer in time' : 'cannot be reached',
    'Check the host and the port in SMTP_URL, and the firewall. Port 465 needs smtps://.',
  ];
}
