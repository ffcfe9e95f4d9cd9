import type { DropReason } from '../sending/dropped-mail';
import type { Mail } from '../sending/mail';
import type { MailPreference } from '../preferences/mail-preference.entity';

export interface Recipient {
  address: string;
  preference: MailPreference;
}

/** A mail before it gets its footer and its headers. */
export interface Letter extends Pick<Mail, 'subject' | 'replyTo' | 'icalEvent' | 'attachments'> {
  paragraphs: string[];
  /** Replaces the link that stops all mail. */
  unsubscribe?: { label: string; url: string };
}

export type LetterOrReason = Letter | DropReason;
