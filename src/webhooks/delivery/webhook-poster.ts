import { createHmac, randomBytes } from 'node:crypto';
import http from 'node:http';
import https from 'node:https';
import { Injectable } from '@nestjs/common';
import { OutboundClient } from '../../outbound/outbound.client';
import { OutboundError } from '../../outbound/outbound.error';
import { retryAfterMs } from '../../outbound/retry-after';
import type { Webhook } from '../webhook.entity';

const SECRET_PREFIX = 'whsec_';
const TIMEOUT_MS = 15_000;
/** A burst of changes shares a connection, which is closed after two idle seconds. */
const REUSE = { keepAlive: true, timeout: 2000 };

export interface Outcome {
  status?: number;
  body: string;
  /** Undefined for a 2xx. The text never holds the URL. */
  error?: string;
  /** Undefined if the answer has no `Retry-After`. */
  retryAfterMs?: number;
}

interface Post {
  id: string;
  body: object;
  /** How much of the answer to read. */
  maxBytes?: number;
  signal?: AbortSignal;
}

export const newSecret = (): string => SECRET_PREFIX + randomBytes(32).toString('base64');

/** The URL that is really called. */
export function targetOf({ url, format }: Webhook): URL {
  const target = new URL(url);
  if (format !== 'discord') return target;
  // The URL that Discord hands out names no API version, and the default version gives `Retry-After` in milliseconds.
  target.pathname = target.pathname.replace(/^\/api(?:\/v\d+)?(?=\/webhooks\/)/, '/api/v10');
  // Without this, Discord answers before it knows whether it will keep the message.
  target.searchParams.set('wait', 'true');
  return target;
}

/** Makes one post, signed according to the Standard Webhooks specification. */
@Injectable()
export class WebhookPoster {
  private readonly agents = { 'http:': new http.Agent(REUSE), 'https:': new https.Agent(REUSE) };

  constructor(private readonly client: OutboundClient) {}

  async post(webhook: Webhook, { id, maxBytes = 0, signal, ...post }: Post): Promise<Outcome> {
    const [body, timestamp] = [JSON.stringify(post.body), String(Math.floor(Date.now() / 1000))];
    const key = Buffer.from(webhook.secret.slice(SECRET_PREFIX.length), 'base64');
    const headers = {
      'content-type': 'application/json',
      'webhook-id': id,
      'webhook-timestamp': timestamp,
      'webhook-signature': `v1,${createHmac('sha256', key).update(`${id}.${timestamp}.${body}`).digest('base64')}`,
    };
    try {
      const answer = await this.client.send({
        url: targetOf(webhook).href,
        method: 'POST',
        headers,
        body,
        timeoutMs: TIMEOUT_MS,
        maxBytes,
        signal,
        agents: this.agents,
      });
      const { status } = answer;
      const retryAfter = answer.headers['retry-after'];
      const error = status >= 200 && status < 300 ? undefined : `the receiver answered with status ${status}`;
      return {
        status,
        error,
        body: answer.body.toString(),
        retryAfterMs: retryAfter === undefined ? undefined : retryAfterMs(retryAfter),
      };
    } catch (error) {
      if (!(error instanceof OutboundError)) throw error;
      return { error: error.message, body: '' };
    }
  }
}
