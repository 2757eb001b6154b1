// The states and steps of vpspa, in the syntax of the language.
import type { Blocked, StateDescription } from "../../analysis/transition-system.js";
import type { StateView, Value } from "../../property/query.js";
import type { Presentation } from "../../system/index.js";
import { elementsWith } from "../../term/bag.js";
import { argumentsOf } from "../../term/build.js";
import { type Node, type Term, isNode, isOp, argument } from "../../term/term.js";
import { inNaturalOrder } from "../shared/stores.js";
import type { Expressions } from "../threads/expressions.js";
import type { Symbols } from "./symbols.js";
import type { Process } from "./syntax.js";

export function presentationOf(
  symbols: Symbols,
  expressions: Expressions<Process>,
  observed: (state: StateView) => Record<string, Value | string>,
): Presentation {
  const { configuration, send, receive, silent, after, thread, ready } = symbols;
  const { listing, values } = expressions;
  const channelOf = (offer: Node): string => expressions.showLabel(argument(argument(offer, 0) as Node, 0));
  const isPublic = (offer: Node): boolean => isOp(argument(argument(offer, 0) as Node, 1), symbols.public);

  function processIn(message: Term): string {
    if (isOp(message, after)) return processIn(argument(message, 1));
    const party = isOp(message, ready)
      ? message
      : isNode(message) && argumentsOf(message).find((each) => isOp(each, thread));
    const [, process = message, environment = message] = party ? argumentsOf(party as Node) : [];
    return listing.show(process, environment);
  }

  /** Only a final state shows that no partner will come. */
  function whyBlocked(offer: Node, state: StateView): string {
    const [partner, verb, action] = offer.op === send ? [receive, "receives", "input"] : [send, "sends", "output"];
    const [channel, inside] = [channelOf(offer), isPublic(offer) ? "" : " inside its restriction"];
    if (!state.final) return `it waits for an ${action} on ${channel}${inside}`;
    if (elementsWith(configuration, state.term, partner, argument(offer, 0)).length > 0) {
      return `only another alternative of the same choice ${verb} on ${channel}`;
    }
    return `nobody${inside} ${verb} on ${channel}`;
  }

  const offersIn = (state: Term): Node[] => [send, receive].flatMap((op) => elementsWith(configuration, state, op));

  /** In a final state, a partner can only be a rival in the same choice. */
  function canHappen(offer: Node, state: StateView): boolean {
    if (offer.op === send && isPublic(offer)) return true;
    const partners = elementsWith(configuration, state.term, offer.op === send ? receive : send, argument(offer, 0));
    return !state.final && partners.length > 0;
  }

  return {
    describe(state): StateDescription {
      const offers = offersIn(state.term);
      const blocked = offers
        .filter((offer) => !canHappen(offer, state))
        .map((offer): Blocked => ({ space: "", process: processIn(offer), reason: whyBlocked(offer, state) }));
      const pending = [
        ...offers.filter((offer) => canHappen(offer, state)),
        ...[silent, after].flatMap((op) => elementsWith(configuration, state.term, op)),
      ].map((each) => ({ space: "", process: processIn(each) }));
      return {
        blocked: inNaturalOrder(blocked, ({ process }) => process),
        observed: observed(state),
        pending: inNaturalOrder(pending, ({ process }) => process),
      };
    },
    step({ subject }): { space: string; process: string } {
      if (!isOp(subject, send)) return { space: "", process: processIn(subject) };
      const carried = argument(subject, 2) === values.nothing ? "" : `(${values.show(argument(subject, 2))})`;
      return { space: "", process: `${channelOf(subject)}!${carried}` };
    },
    stuck: (state) => offersIn(state).length > 0,
    ties: "open",
  };
}
