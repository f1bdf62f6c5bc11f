// @ts-check
// Audits the endpoint at AUDIT_URL with the token AUDIT_TOKEN, and prints the results as JSON.
import { auditServer } from "graphql-http";

/** @type {typeof fetch} */
const fetchFn = (url, init) => {
  const headers = new Headers(init?.headers);
  headers.set("Authorization", `Bearer ${process.env.AUDIT_TOKEN}`);
  return fetch(url, { ...init, headers });
};

const results = await auditServer({ url: String(process.env.AUDIT_URL), fetchFn });
console.log(JSON.stringify(results, ["id", "name", "status", "reason"]));
