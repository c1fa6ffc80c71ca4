package vocabulary_test

import (
	"strings"
	"testing"

	"github.com/timefence/timefence/internal/files/vocabulary"
)

// split splits a list of headers or values at its semicolons.
func split(list string) []string { return strings.Split(list, "; ") }

func TestHeadersFitWhateverTheirForm(t *testing.T) {
	for _, c := range []struct{ file, field, headers string }{
		{"orders", "date", "DATE_ORDER; OrderDt; ORD_DT; o_orderdate; Orders.OrderDate; order_id/date_order; " +
			"Ｏｒｄｅｒ　Ｄａｔｅ; Date de la commande; Auftragseingangsdatum; Créé le; 受注年月日; 下单时间; " +
			"Data ordine (gg/mm/aaaa); acme_order_date"},
		{"orders", "quantity", "Sum of Qty; Items.qty; QTY_ORD; QTE; Quantité; Stueckzahl; Auftragsmenge [kg]; " +
			"Qty (Sales Order Item); ＱＴＹ; 數量（個）; Stock Qty; Total Quantity"},
		{"orders", "order_id", "ID_Commande; Auftragsnr.; SALESORDERID; SONumber; Nº pedido; 注文番号; 訂單編號"},
		{"orders", "open_quantity", "Qty to Deliver; Restmenge; Qty not shipped; Qty. to Ship"},
		{"orders", "shipped_date", "Expédié le; Fecha de entrega real; Geleverd op; WADAT_IST"},
		{"orders", "cancelled_date", "Cancelled at; Date of cancellation; Stornodatum; キャンセル日; 取消日期"},
		{"orders", "cancelled_quantity", "Qty Cancelled; Stornomenge; Cantidad cancelada"},
		{"purchases", "returned_quantity", "Return Qty; Retourenmenge; 退货数量"},
		{"purchases", "accepted_quantity", "Accepted Quantity; 合格数"},
		{"forecast", "quantity", "Sales Forecast; Prévision; Qté prévisionnelle; 予測数量; PLNMG"},
		{"forecast", "year", "Annee; 年; 年份"},
	} {
		for _, header := range split(c.headers) {
			if vocabulary.ParseHeader(header).Fit(c.file, c.field) == 0 {
				t.Errorf("%q does not fit the %s of %s", header, c.field, c.file)
			}
		}
	}
}

func TestFalseFriendsFitNoField(t *testing.T) {
	headers := split("Invoiced Quantity; Unit Price; Quantity on Hand; Qty in stock; Customer PO Date; " +
		"Payment Due Date; Birth Date; Last Modified; Last Order Date; Ship-to State; Min Order Qty; Pallet Qty; " +
		"Qty 2; Qty per Box; Number of Orders; Número de días; Mandate; Update; Cancel Date; Ship Date; " +
		"Shipment Date; Order Value; Supplier Rating; Customer Group; Business Unit; Unit Weight; Work Order No; " +
		"Fakturamenge; Zahlungsziel; Lagerbestand; Date de naissance; Quantité en stock; Fecha de factura; " +
		"在庫数量; 請求日; 生年月日; 开票数量; 付款日期; Amount Due; Days Open; " +
		"Anzahl Aufträge; Anzahl Positionen; 订单数; 明細数; Exp. Date; Prod Qty; Booking; " +
		"Warranty Due Date; ID; Name; 2025-01; ")
	for _, text := range headers {
		header := vocabulary.ParseHeader(text)
		for _, file := range []string{"orders", "purchases"} {
			for _, field := range fieldsOfFile[file] {
				if header.Fit(file, field) > 0 {
					t.Errorf("%q fits the %s of %s", text, field, file)
				}
			}
		}
		if header.IsStatus() {
			t.Errorf("%q is a status", text)
		}
	}
}

func TestBetterHeadersRankHigher(t *testing.T) {
	for _, c := range []struct{ file, field, bestFirst string }{
		{"orders", "date", "Order Date; Date; Document Date; Created On; Invoice Date; Order_Dt; Doc_Dt; " +
			"Acme Order Dt"},
		{"orders", "quantity", "Quantity (Items); Qty; Units; Quantity (Base); Ordered; Qté; Total Qty; Stock Qty"},
		{"orders", "due", "Requested Delivery Date; Due Date; Promised Date; Delivery Date; 納期; Planned Ship Date"},
		{"orders", "open_quantity", "Open Qty; Outstanding Quantity; Qty to Deliver; Qty. to Ship"},
		{"purchases", "received_quantity", "Received Qty; Delivered Qty; Qté reçue; Received"},
	} {
		headers := split(c.bestFirst)
		for i := 1; i < len(headers); i++ {
			better := vocabulary.ParseHeader(headers[i-1]).Fit(c.file, c.field)
			worse := vocabulary.ParseHeader(headers[i]).Fit(c.file, c.field)
			if better <= worse || worse == 0 {
				t.Errorf("%s: %q has fit %d, and %q has %d", c.field, headers[i-1], better, headers[i], worse)
			}
		}
	}
}

func TestLooseTests(t *testing.T) {
	for name, c := range map[string]struct {
		test    func(vocabulary.Header) bool
		yes, no string
	}{
		"IsStatus": {vocabulary.Header.IsStatus,
			"Status; PO Status; state; Is Canceled; Shipped?; Line Closed; Genehmigungsstatus; Stato evasione",
			"Invoice Status; Credit Status; Marital Status; Shipping State; Status Date; Cancelled at; Type"},
		"MayBeStatus": {vocabulary.Header.MayBeStatus,
			"Workshop Status; Stage; Fertigungsstatus; 生産状況",
			"Payment Status; Billing State; Status changed on; Closed Qty; Colour"},
		"MayBeUnit": {vocabulary.Header.MayBeUnit,
			"Packing Unit; Gebinde-Einheit; 包装单位",
			"Unit Price; Weight Unit; Business Unit; Stock UOM; Unit of Measure (Per Pack)"},
		"MayBeQuantity": {vocabulary.Header.MayBeQuantity,
			"Called-off Qty; Liefermenge; Still open; 出来高数量",
			"Invoiced Qty; Qty on Hand; Open Value; Min Qty; Outstanding Balance; Shipped Date"},
		"NamesAlternatives": {vocabulary.Header.NamesAlternatives,
			"Version; Scenario Name; Key Figure; Measure; Forecast Model; Data Type; Kennzahl; 版本",
			"Model; Unit of Measure; Product Version; Type; Series"},
	} {
		for want, headers := range map[bool]string{true: c.yes, false: c.no} {
			for _, header := range split(headers) {
				if c.test(vocabulary.ParseHeader(header)) != want {
					t.Errorf("%s of %q is %t", name, header, !want)
				}
			}
		}
	}
}

func FuzzWords(f *testing.F) {
	for _, seed := range split("Order Lines/Qty (pcs); Auftragsmenge; 受注数量; Cancelled by buyer; İ\xff（）; 1.0; " +
		"s") {
		f.Add(seed, "Status")
		f.Add("Closed", seed)
	}
	f.Fuzz(func(t *testing.T, text, value string) {
		header := vocabulary.ParseHeader(text)
		for file, fields := range fieldsOfFile {
			for _, field := range fields {
				if fit := header.Fit(file, field); fit < 0 {
					t.Errorf("%q has fit %d", text, fit)
				}
			}
			if meaning, known := header.Meaning(file, value); !known && meaning != vocabulary.Open {
				t.Errorf("%q under %q is not known, and yet %s", value, text, meaning)
			}
		}
		if header.IsStatus() && !header.MayBeStatus() {
			t.Errorf("%q is a status, and yet may not be one", text)
		}
		if vocabulary.IsForecast(value) && !vocabulary.IsAlternative(value) {
			t.Errorf("%q is a forecast, and yet no alternative", value)
		}
		if name, known := vocabulary.Unit(value); known {
			if again, _ := vocabulary.Unit(name); again != name {
				t.Errorf("%q is the unit %q, which is %q", value, name, again)
			}
		}
	})
}

func BenchmarkParseHeader(b *testing.B) {
	cells := split("Order Lines/Quantity; 2025-01-06; 4711; Harbor Trading Ltd; Wunschlieferdatum; 受注数量; SO-1042")
	for b.Loop() {
		for _, cell := range cells {
			vocabulary.ParseHeader(cell).Fit("orders", "date")
		}
	}
}
