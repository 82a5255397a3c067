export { checkReachable } from "./check-reachable.js";
export { explainKafkaError } from "./explanations.js";
