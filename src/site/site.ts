import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Injectable } from '@nestjs/common';
import { ConfigService } from '@nestjs/config';
import { digest, readTextFile, Settings, SignInService, UserError, Wording, type Words } from '../index';
import { SITE_WORDING } from './site.wording';

export type Say = Words<typeof SITE_WORDING>;

/** What is the same on every page: the group's name, address, words and files. */
@Injectable()
export class Site {
  readonly name: string;
  readonly say: Say;
  readonly publicUrl?: URL;
  /** The path of `PUBLIC_URL`, which a proxy removes from requests and every link must have. */
  readonly basePath: string;
  readonly defaultZone?: string;
  readonly canSignIn: boolean;
  readonly about?: string;
  readonly styles: string;
  readonly stylesPath: string;

  constructor(
    readonly wording: Wording,
    settings: Settings,
    config: ConfigService,
    signIn: SignInService,
  ) {
    const { PUBLIC_URL } = settings;
    this.name = config.getOrThrow('CALENDAR_NAME');
    this.say = wording.of(SITE_WORDING);
    this.publicUrl = PUBLIC_URL === undefined ? undefined : new URL(PUBLIC_URL);
    this.basePath = this.publicUrl?.pathname.replace(/\/$/, '') ?? '';
    this.defaultZone = config.get('DEFAULT_TIME_ZONE');
    this.canSignIn = signIn.isOn;
    this.about = readNamedFile(settings, 'SITE_ABOUT_FILE');
    this.styles =
      readFileSync(join(__dirname, 'views/site.css'), 'utf8') +
      (readNamedFile(settings, 'SITE_CSS_FILE') ?? '');
    this.stylesPath = `/site.css?v=${digest(this.styles).slice(0, 8)}`;
  }
}

function readNamedFile(settings: Settings, setting: 'SITE_ABOUT_FILE' | 'SITE_CSS_FILE'): string | undefined {
  const path = settings[setting];
  if (path === undefined) return undefined;
  const text = readTextFile(path);
  if (text === undefined) throw new UserError(`${setting} names ${path}, but there is no such file`);
  return text;
}
