import type { BlockList } from 'node:net';
import { Setting } from '../config/setting.decorator';
import { parseRanges } from './public-address';

export class OutboundSettings {
  @Setting(parseRanges)
  readonly OUTBOUND_ALLOW?: BlockList;
}
