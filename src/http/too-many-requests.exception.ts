import { HttpException, HttpStatus } from '@nestjs/common';

/** `ErrorFilter` turns `seconds` into `Retry-After`. */
export class TooManyRequestsException extends HttpException {
  readonly seconds: number;

  constructor(limit: string, freeAt: number) {
    const seconds = Math.max(1, Math.ceil((freeAt - Date.now()) / 1000));
    super(`${limit}; wait ${seconds} seconds`, HttpStatus.TOO_MANY_REQUESTS);
    this.seconds = seconds;
  }
}
