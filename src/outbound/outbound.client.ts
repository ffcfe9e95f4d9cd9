import { Injectable } from '@nestjs/common';
import { OutboundSettings } from './outbound.settings';
import { isAdmitted } from './public-address';
import { type OutboundRequest, type OutboundResponse, sendRequest } from './send-request';

/** The HTTP client for URLs that users supply. It connects to public addresses only. */
@Injectable()
export class OutboundClient {
  constructor(private readonly settings: OutboundSettings) {}

  /** Resolves for any status. Throws an `OutboundError`, or the reason of the request's signal. */
  send(request: OutboundRequest): Promise<OutboundResponse> {
    return sendRequest(request, (address) => isAdmitted(address, this.settings.OUTBOUND_ALLOW));
  }
}
