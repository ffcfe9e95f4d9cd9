import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { Semaphore } from '../../common/semaphore';
import { Settings } from '../../config/settings';
import type { ImportFile } from '../checking/check-files';
import type { CheckedInput } from './checked-input';
import { serviceLimits, SMALL_FILE_BYTES } from './reading-limits';
import { ReadingProcess } from './reading-process';
import { type FileOptions, withServiceOptions } from './service-options';

/** Starting a process takes longer than reading most files, so an idle one is kept this long. */
const SPARE_MS = 5000;

const gate = (size: number): Semaphore =>
  new Semaphore({ size, refusal: () => new Error('this line has no limit') });

/** Reads files away from the thread that serves, a few at a time. */
@Injectable()
export class FileReader implements OnModuleDestroy {
  private readonly smallFiles = gate(2);
  private readonly largeFiles = gate(1);
  private spare?: { reader: ReadingProcess; timer: NodeJS.Timeout };
  private isClosed = false;

  constructor(private readonly settings: Settings) {}

  /** Throws a `UserError` if the file cannot be read at all, or not within the limits for its size. */
  read(
    file: ImportFile & { bytes: Uint8Array },
    options: FileOptions,
    signal?: AbortSignal,
  ): Promise<CheckedInput> {
    const isSmall = file.bytes.length <= SMALL_FILE_BYTES;
    return (isSmall ? this.smallFiles : this.largeFiles).run(async () => {
      const spare = isSmall ? this.takeSpare() : undefined;
      const reader = spare?.isAlive ? spare : new ReadingProcess(serviceLimits(file.bytes.length));
      try {
        return await reader.read({
          files: [file],
          options: withServiceOptions(options, this.settings),
          signal,
        });
      } finally {
        if (!isSmall || !reader.isAlive || this.spare || this.isClosed) reader.end();
        else this.spare = { reader, timer: setTimeout(() => this.takeSpare()?.end(), SPARE_MS) };
      }
    }, signal);
  }

  onModuleDestroy(): void {
    this.isClosed = true;
    this.takeSpare()?.end();
  }

  private takeSpare(): ReadingProcess | undefined {
    const { reader, timer } = this.spare ?? {};
    clearTimeout(timer);
    this.spare = undefined;
    return reader;
  }
}
