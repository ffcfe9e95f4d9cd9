import type { SendMailOptions } from 'nodemailer';

export interface Mail extends Pick<SendMailOptions, 'icalEvent' | 'attachments' | 'messageId'> {
  to: string;
  subject: string;
  text: string;
  /** An address that replaces `MAIL_REPLY_TO`. */
  replyTo?: string;
  headers?: Record<string, string>;
}
