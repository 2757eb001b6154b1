export { forbidSolver } from "../solver/loader.js";
