import { createRemoteJWKSet, errors, type JWTVerifyGetKey, jwtVerify } from 'jose';
import type { Settings } from '../../config.js';
import { messageOf, RequestError } from '../../errors.js';
import type { Logger } from '../../logger.js';
import type { User } from '../../tools/tool.js';
import { DEFAULT_TIER } from './credentials.js';

const SECRET_ALGORITHMS = ['HS256'];
const PUBLIC_KEY_ALGORITHMS = ['RS256', 'PS256', 'ES256', 'ES384', 'EdDSA'];
const STRONG_SECRET_LENGTH = 32;

export function createJwtVerifier(
  { JWT_SECRET = '', JWKS_URL, JWT_ISSUER: issuer, JWT_AUDIENCE: audience }: Settings,
  log: Logger,
): (token: string) => Promise<{ identity: User } | { refusal: string }> {
  if (!JWKS_URL && JWT_SECRET.length < STRONG_SECRET_LENGTH) {
    log.warn(`JWT_SECRET can be guessed: give it at least ${STRONG_SECRET_LENGTH} random characters`);
  }
  if (JWKS_URL && !audience)
    log.warn('JWT_AUDIENCE is unset, so tokens that were issued for other services pass');
  const secret = new TextEncoder().encode(JWT_SECRET);
  const getKey: JWTVerifyGetKey = JWKS_URL ? remoteKeys(JWKS_URL, log) : () => secret;
  const algorithms = JWKS_URL ? PUBLIC_KEY_ALGORITHMS : SECRET_ALGORITHMS;

  return async (token) => {
    try {
      const { payload } = await jwtVerify(token, getKey, {
        algorithms,
        issuer,
        audience,
        requiredClaims: ['exp', 'sub'],
      });
      const { sub: id, tier } = payload;
      if (typeof id !== 'string' || id === '')
        return { refusal: 'The token\'s "sub" claim is not accepted.' };
      return { identity: { id, tier: typeof tier === 'string' ? tier : DEFAULT_TIER } };
    } catch (error) {
      if (error instanceof RequestError) throw error;
      if (error instanceof errors.JWTExpired) return { refusal: 'The token has expired.' };
      if (error instanceof errors.JWTClaimValidationFailed) {
        return { refusal: `The token's "${error.claim}" claim is not accepted.` };
      }
      return { refusal: 'The key or token is not valid.' };
    }
  };
}

/** A key server that is down is our failure, not the caller's: a 503, and no failed login. */
function remoteKeys(url: string, log: Logger): JWTVerifyGetKey {
  const keySet = createRemoteJWKSet(new URL(url));
  return (header, token) =>
    keySet(header, token).catch((error) => {
      if (error instanceof errors.JWKSNoMatchingKey || error instanceof errors.JWKSMultipleMatchingKeys)
        throw error;
      log.error('The keys at JWKS_URL could not be read', { cause: messageOf(error) });
      throw new RequestError('auth_unavailable', 'Tokens cannot be checked right now. Try again.');
    });
}
