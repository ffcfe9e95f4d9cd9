import { Injectable } from '@nestjs/common';
import { BackgroundJob } from '../../database/background-job';
import { SeriesService } from '../series.service';

/** Adds dates as time passes. */
@Injectable()
export class SeriesFiller extends BackgroundJob {
  protected readonly intervalMs = 60_000;

  constructor(private readonly series: SeriesService) {
    super();
  }

  protected async run(): Promise<void> {
    for (const id of await this.series.idsToFill()) {
      if (this.signal.aborted) return;
      await this.series.fill(id);
    }
  }
}
