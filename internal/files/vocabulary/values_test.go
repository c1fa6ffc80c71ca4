package vocabulary_test

import (
	"testing"

	"github.com/timefence/timefence/internal/files/vocabulary"
)

// notKnown stands in the tables for a value that counts as open, with a warning.
const notKnown vocabulary.Meaning = "not known"

func TestMeanings(t *testing.T) {
	const open, finished = vocabulary.Open, vocabulary.Finished
	const notFirm, cancelled = vocabulary.NotFirm, vocabulary.Cancelled
	for _, c := range []struct {
		files, headers string
		want           vocabulary.Meaning
		values         string
	}{
		{"orders; purchases", "Status; Foo", open, "; -; NULL; Open; On Hold; Released; Approved; Pending; " +
			"Confirmed; " +
			"Locked; sale; Sales Order; not delivered; Partially Fulfilled; Pending Billing/Partially Fulfilled; " +
			"To Deliver and Bill; pendingFulfillment; Approved by Supervisor/Pending Receipt; Being processed; " +
			"Cancellation requested; Partly cancelled; Not cancelled; nicht geliefert; Teilgeliefert; " +
			"Stornierung beantragt; Livrée partiellement; Annulation demandée; Annulé partiellement; No entregado; " +
			"Em aberto; Parzialmente evaso; Deels geleverd; 未完了; 一部納品済; 受注完了; キャンセル依頼中; " +
			"部分发货; 待發貨"},
		{"orders; purchases", "Status; Foo", finished, "Closed; COMPLETE; Done; Delivered; To Bill; Pending Billing; " +
			"Fully Billed; Delivered, not invoiced; 40 - Delivered; Completely processed; Erledigt; " +
			"Vollständig geliefert; Livrées; Cerrada; Concluído; Evaso; Afgehandeld; 完了; 納品完了; 已完成; 已結案"},
		{"orders; purchases", "Status; Foo", notFirm, "Draft; Quotation; Quotation Sent; RFQ; Pending Approval; " +
			"to approve; Entwurf; Devis; Borrador; Orçamento; Bozza; Offerte; 見積; 承認待ち; 草稿; 報價單"},
		{"orders; purchases", "Status; Foo", cancelled, "Lost; Expired; Void; voided; cancel; Cancellation; CNCLD; " +
			"Cancelled by buyer; Canceled - not in stock; Cancelled (partially shipped); Customer cancel; " +
			"Order cancelled, refund pending; Line deleted; Rejected by QA; Closed - Lost; Storno; Stornoauftrag; " +
			"Annulée; Annullato dal cliente; Cancelada; Anulado; Geannuleerd; Kansellert; Makulerad; ｷｬﾝｾﾙ; 已取消; " +
			"作廢"},
		{"orders; purchases", "Status; Foo", finished, "Invoiced; Fakturiert; Facturée"},
		{"orders; purchases", "Status; Foo", notKnown, "C; 2; Paid; Payment complete; " +
			"Production completed; " +
			"50% delivered; Delivered?; Ship complete; Not approved; Open, delivered; Closed Won; Cancellation fee; " +
			"Cancellation rejected; Delivery rejected; Lieferung storniert; Ferme; Returned; ✓; Undone"},

		{"orders", "Status", open, "Received; Eingegangen; Reçue"},
		{"purchases", "Status", finished, "Received; Fully Received; Eingegangen; Reçue; 入荷済; 已入库"},
		{"orders", "Status", finished, "Shipped; Versendet; Expédiée; 出荷済み; 已发货"},
		{"purchases", "Status", open, "Shipped; Sent; In Transit; Versendet; 出荷済み; 已发货; Partially Received"},
		{"orders", "Status", notKnown, "Sent"},
		{"orders; purchases", "state; order_id/state", notFirm, "draft; sent"},
		{"orders; purchases", "state", notKnown, "done"},

		{"orders", "docstatus", notFirm, "0"},
		{"orders", "docstatus", open, "1; 1.0"},
		{"orders", "docstatus", cancelled, "2"},
		{"orders", "GBSTK; VBUP-LFSTA; Overall Status; Lieferstatus", open, "A; B; Not yet processed"},
		{"orders", "GBSTK; VBUP-LFSTA; Overall Status; Lieferstatus", finished, "C; full"},
		{"orders", "ABSTK; Rejection Status", open, "A; B"},
		{"orders", "ABSTK; Rejection Status", cancelled, "C"},
		{"purchases", "Approval Status", notFirm, "Pending; Pending Approval"},
		{"purchases", "Approval Status", open, "Approved; Completed"},
		{"orders", "Document Type", notFirm, "Quote; Blanket Order"},
		{"orders", "Document Type", open, "Order; ZOR; Closed"},
		{"orders", "Document Type", notKnown, "Return Order; Credit Memo"},
		{"orders", "Billing Status; Payment Status", notKnown, "Fully Billed; Completed"},

		{"orders", "Cancelled; Storniert; Cancelled by customer?", cancelled, "Yes; y; TRUE; 1; X; ja; " +
			"2025-01-07 10:00"},
		{"orders", "Cancelled; Closed; Completely Shipped", open, "No; 0; False; nein; 0000-00-00; 1900-01-01; /  /"},
		{"orders", "Cancelled; Closed", notKnown, "5; 10; maybe"},
		{"orders", "Closed; Completely Shipped; Delivered", finished, "Yes; 07.01.1998; 7-Jan-25; 45664"},
		{"purchases", "ELIKZ; Delivery Completed; Completely Received", finished, "X; true"},
		{"purchases", "Shipped", open, "Yes"},
		{"purchases", "LOEKZ; Deletion Indicator", cancelled, "L; X"},
		{"purchases", "LOEKZ; Deletion Indicator", open, "S; "},
		{"orders", "ABGRU; Reason for Rejection; cancel_reason", cancelled, "02; Z1; Too expensive"},
		{"purchases", "Rejection Reason", open, "Scratched"},
	} {
		for _, file := range split(c.files) {
			for _, header := range split(c.headers) {
				for _, value := range split(c.values) {
					got, known := vocabulary.ParseHeader(header).Meaning(file, value)
					if !known {
						got = notKnown
					}
					if got != c.want {
						t.Errorf("%s: %q under %q is %s, want %s", file, value, header, got, c.want)
					}
				}
			}
		}
	}
}

func TestUnits(t *testing.T) {
	for want, values := range map[string]string{
		"piece": "EA; PC; ST; Stk.; Stück; Stueck; pcs; Nos; Unit(s); Units; Each; Pièces; 個; 件; ＰＣＳ",
		"kg":    "KG; Kilograms; 公斤",
		"box":   "Box; Boxes; Caja",
		"dozen": "Dozens; DZ",
		"m2":    "m²",
	} {
		for _, value := range split(values) {
			if got, known := vocabulary.Unit(value); got != want || !known {
				t.Errorf("%q is %q (known: %t), want %q", value, got, known, want)
			}
		}
	}
	for value, want := range map[string]string{"Box of  12": "box of 12", "MS": "ms", "Fûtaille": "futaille", "": ""} {
		if got, known := vocabulary.Unit(value); got != want || known {
			t.Errorf("%q is %q (known: %t), want the unknown %q", value, got, known, want)
		}
	}
}

func TestAlternatives(t *testing.T) {
	for _, c := range []struct {
		values                    string
		isAlternative, isForecast bool
	}{
		{"Forecast; Sales forecast; FCST 2025; Consensus Demand; Absatzprognose; Prévisions; 需要予測", true, true},
		{"Orders; Actuals; Budget; Projected stock; Best case; Draft 2; v3; Baseline; Forecast error; " +
			"Ist", true, false},
		{"Pump; Budget pump; Customer; A; 2025; V8 engine; ", false, false},
	} {
		for _, value := range split(c.values) {
			isAlternative, isForecast := vocabulary.IsAlternative(value), vocabulary.IsForecast(value)
			if isAlternative != c.isAlternative || isForecast != c.isForecast {
				t.Errorf("%q: IsAlternative is %t, and IsForecast %t", value, isAlternative, isForecast)
			}
		}
	}
}

func TestFold(t *testing.T) {
	for text, want := range map[string]string{
		"Clôturée": "cloturee", "ＯＮ　Hold": "on hold", "Straße": "strasse", "ｶﾞｽ": "ガス", "A-1": "a-1",
	} {
		if got := vocabulary.Fold(text); got != want {
			t.Errorf("Fold(%q) = %q, want %q", text, got, want)
		}
	}
}
