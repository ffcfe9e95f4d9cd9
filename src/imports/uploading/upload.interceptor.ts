import {
  type CallHandler,
  type ExecutionContext,
  Injectable,
  type NestInterceptor,
  ServiceUnavailableException,
} from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { lastValueFrom, type Observable, of } from 'rxjs';
import { Gate } from '../../common/gate';
import { uploadOf } from '../../http/body/body-parser';
import { hangUpOf } from './hung-up.param';

const AT_ONCE = 3;
const PATIENCE_MS = 10_000;

/** Lets a few uploads run at once. The others wait, with their bodies unread. It runs after the guards. */
@Injectable()
export class UploadInterceptor implements NestInterceptor {
  private readonly gate = new Gate({
    size: AT_ONCE,
    patienceMs: PATIENCE_MS,
    refusal: () => new ServiceUnavailableException('other imports are running; try again shortly'),
  });

  intercept(context: ExecutionContext, next: CallHandler): Promise<Observable<unknown>> {
    const [request, reply] = context.getArgs<[FastifyRequest, FastifyReply]>();
    return this.gate.run(async () => {
      await uploadOf(request);
      return of(await lastValueFrom(next.handle()));
    }, hangUpOf(reply));
  }
}
