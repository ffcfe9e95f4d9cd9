/** A module with a page for signing in exports this provider globally. Every sign-in mail then links to the page. */
export abstract class SignInPage {
  /** The part of the link that follows `PUBLIC_URL`. */
  abstract pathOf(key: string): string;
}
