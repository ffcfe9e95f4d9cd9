import {
  type CallHandler,
  type ExecutionContext,
  Injectable,
  type NestInterceptor,
  ServiceUnavailableException,
} from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { lastValueFrom, type Observable, of } from 'rxjs';
import { FairSemaphore } from '../../common/fair-semaphore';
import { uploadOf } from '../../http/body/body-parser';
import { SMALL_FILE_BYTES } from '../worker/reading-limits';
import { hangUpOf } from './hung-up.param';

const gate = (): FairSemaphore =>
  new FairSemaphore({
    size: 2,
    patienceMs: 10_000,
    refusal: () => new ServiceUnavailableException('other imports are running; try again shortly'),
  });

/** Lets a few uploads run at once. The others wait, with their bodies unread. It runs after the guards. */
@Injectable()
export class UploadInterceptor implements NestInterceptor {
  // There are two queues, so that a small file never waits for a large one.
  private readonly smallFiles = gate();
  private readonly largeFiles = gate();

  intercept(context: ExecutionContext, next: CallHandler): Promise<Observable<unknown>> {
    const [request, reply] = context.getArgs<[FastifyRequest, FastifyReply]>();
    const isSmall = Number(request.headers['content-length']) <= SMALL_FILE_BYTES;
    const handle = async (): Promise<Observable<unknown>> => {
      await uploadOf(request);
      return of(await lastValueFrom(next.handle()));
    };
    const queue = isSmall ? this.smallFiles : this.largeFiles;
    return queue.run(request.caller?.person?.id, handle, hangUpOf(reply));
  }
}
