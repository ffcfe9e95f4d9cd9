import type { INestApplication } from '@nestjs/common';
import type { Additions } from '../extended-app.module';

export interface SandboxOptions extends Additions {
  /** Files to import. Their events get ids from 1, in their order. */
  files?: string[];
  /** Starts with no data, in place of the sample group. This matters only if there are no files. */
  empty?: boolean;
  /** Settings by name. `PORT` is a free port by default. */
  settings?: Record<string, string | undefined>;
}

export interface Sandbox {
  url: string;
  app: INestApplication;
  /** Does what `POST /sandbox/reset` does. */
  reset(): Promise<void>;
  /** Stops the service, and deletes its database. */
  stop(signal?: string): Promise<void>;
}

/** Starts the service in this process, on a temporary database, for a test or for trying it out. */
export async function startSandbox(options: SandboxOptions = {}): Promise<Sandbox> {
  // The application is loaded only now, so that importing the package reads no setting.
  return (await import('./open-sandbox')).openSandbox(options);
}
